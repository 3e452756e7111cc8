// One of vda-5050-lib's virtual vehicles, with a repair action and faults that can be switched on.
//
// Its argument is a Settings object in JSON. It reads a line such as "manual on" from standard input
// for each fault, and writes a line of JSON to standard output for each move, message and repair.
const readline = require("node:readline");
const vda = require("vda-5050-lib");

/**
 * @typedef {object} Settings
 * @property {number} port of the broker on this machine
 * @property {string} manufacturer
 * @property {string} serialNumber
 * @property {string} mapId
 * @property {number} x
 * @property {number} y
 * @property {number} speed
 */

/** @type {Settings} */
const settings = JSON.parse(process.argv[2] ?? "");
/** @type {Set<string>} */
const faults = new Set();

/** @param {object} event */
function record(event) {
  console.log(JSON.stringify({ time: Date.now() / 1000, ...event }));
}

/** How often a message arrives. On a lossy link, two in five are lost and one comes twice. */
const copiesOf = (() => {
  let messages = 0;
  return () => (faults.has("lossy") ? [0, 2, 1, 0, 1][messages++ % 5] : 1);
})();

class Body extends vda.VirtualAgvAdapter {
  /** @type {Body} */
  static only;

  /** @param {vda.AttachContext} context */
  attach(context) {
    Body.only = this;
    super.attach(context);
  }

  /** @returns {vda.VirtualActionDefinition[]} */
  get actionDefinitions() {
    const { Running, Finished, Failed } = vda.ActionStatus;
    /** @param {vda.ActionContext} context */
    const finish = (context) => {
      record({ repaired: context.edge?.edgeId });
      return "cleared";
    };
    return [
      ...super.actionDefinitions,
      {
        actionType: "clearLane",
        actionScopes: "edge",
        transitions: {
          ON_INIT: { next: Running },
          ON_CANCEL: {},
          [Running]: { durationTime: ["duration", 5], next: faults.has("failing") ? Failed : Finished },
          [Finished]: { resultDescription: finish },
          [Failed]: { errorDescription: () => "the lane is not clear" },
        },
      },
    ];
  }

  /** @param {vda.RouteTraversableContext} context */
  isRouteTraversable(context) {
    const refusal = { referenceKey: "errorDescriptionDetail", referenceValue: "told to refuse" };
    return faults.has("refusing") ? [refusal] : super.isRouteTraversable(context);
  }

  /** @param {boolean} stands until told otherwise, or until its order is cancelled */
  halt(stands) {
    this.stopDriving();
    Object.assign(this.vehicleState, { isPaused: stands });
  }
}

class Vehicle extends vda.AgvController {
  /** @type {vda.AgvClient["subscribe"]} */
  subscribe(topic, handler) {
    return super.subscribe(topic, (message, ...rest) => {
      record({ topic, message });
      // The library reads instant actions under their name in VDA 5050 1.1.
      const mended = "actions" in message ? { ...message, instantActions: message.actions } : message;
      if (faults.has("deaf")) return;
      for (let copies = copiesOf(); copies > 0; copies--) handler(structuredClone(mended), ...rest);
    });
  }

  /** @type {vda.AgvClient["publish"]} */
  async publish(topic, message, options) {
    let sent;
    for (let copies = topic === vda.Topic.State ? copiesOf() : 1; copies > 0; copies--) {
      sent = super.publish(topic, message, options);
    }
    // As the library itself answers for a message that it drops.
    return /** @type {NonNullable<typeof sent>} */ (sent);
  }

  /** @param {Partial<vda.State>} changes */
  onStateChanged({ agvPosition }) {
    if (agvPosition) record({ x: agvPosition.x, y: agvPosition.y });
  }
}

/** @type {vda.VirtualAgvAdapterOptions} */
const body = {
  initialPosition: { mapId: settings.mapId, x: settings.x, y: settings.y, theta: 0, lastNodeId: "" },
  vehicleSpeed: settings.speed,
  tickRate: 20,
};
const vehicle = new Vehicle(
  { manufacturer: settings.manufacturer, serialNumber: settings.serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: `mqtt://127.0.0.1:${settings.port}` } },
  { agvAdapterType: Body },
  body,
);

/**
 * @param {string} errorType
 * @param {vda.ErrorLevel} errorLevel
 * @returns {(on: boolean) => void}
 */
function stopsWith(errorType, errorLevel) {
  return (on) => {
    Body.only.halt(on);
    vehicle.updateErrors({ errorType, errorLevel, errorReferences: [] }, on ? "add" : "remove", true);
  };
}

/** @type {Record<string, (on: boolean) => void>} */
const switches = {
  fatal: stopsWith("laserDirty", vda.ErrorLevel.Fatal),
  blocked: stopsWith("pathBlocked", vda.ErrorLevel.Warning),
  stalled: (on) => Body.only.halt(on),
  paused(on) {
    Body.only.halt(on);
    vehicle.updatePausedState(on, true);
  },
  manual(on) {
    // The standard has a change to or from this mode wipe the order, and the library does not.
    Body.only.stopTraverse({ stopped() {}, drivingToNextNode() {} });
    const operatingMode = on ? vda.OperatingMode.Manual : vda.OperatingMode.Automatic;
    vehicle.updatePartialState({ operatingMode, nodeStates: [], edgeStates: [], actionStates: [] }, true);
  },
};

vehicle.start().then(() => {
  const commands = readline.createInterface({ input: process.stdin });
  commands.on("line", (line) => {
    const [fault, state] = line.split(" ");
    if (state === "on") faults.add(fault);
    else faults.delete(fault);
    switches[fault]?.(state === "on");
    record({ switched: line });
  });
  // So that it cannot outlive whoever started it.
  commands.on("close", () => process.exit());
});
