// Stands in, under Gazebo Classic, for the Harmonic systems that a generated world names.
// It reads their tags from the world, so a wrong joint, size or topic there fails the test.
//
// It talks in lines over the Unix socket /mnt/gazebo.sock, and the world stands still between
// its "clock" and the bridge's "go":
//   out: odometry TOPIC FRAME X Y YAW SPEED | models NAME... | touch MODEL MODEL | clock SECONDS
//   in:  twist TOPIC FORWARD TURN | create SDF | remove MODEL | go
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <gazebo/gazebo.hh>
#include <gazebo/physics/physics.hh>
#include <sstream>

namespace {
using namespace gazebo;

// Simulated seconds between exchanges: the period of the world's odometry.
constexpr double kPeriod = 0.04;
constexpr double kWheelTorque = 20;
constexpr char kFloor[] = "floor-and-lanes";

std::string Text(const sdf::ElementPtr &plugin, const std::string &tag) {
  if (!plugin->HasElement(tag)) throw std::runtime_error("the world lacks <" + tag + ">");
  return plugin->Get<std::string>(tag);
}

// Classic deletes a new model that has the name of a deleted one, so inserted ones get a "SERIAL#" first.
std::string WithSerial(std::string sdf, int serial) {
  const std::string tag = "<model name=\"";
  return sdf.insert(sdf.find(tag) + tag.size(), std::to_string(serial) + "#");
}

std::string NameOf(const physics::ModelPtr &model) {
  const auto name = model->GetName();
  return name.substr(name.find('#') + 1);
}

struct Robot {
  physics::ModelPtr model;
  physics::JointPtr left, right;
  double separation = 0, radius = 0;
  std::string commands, odometry, frame;

  explicit Robot(const physics::ModelPtr &robot) : model(robot) {
    for (auto tag = model->GetSDF()->GetElement("plugin"); tag; tag = tag->GetNextElement("plugin")) {
      const auto name = tag->Get<std::string>("name");
      if (name == "gz::sim::systems::DiffDrive") {
        left = model->GetJoint(Text(tag, "left_joint"));
        right = model->GetJoint(Text(tag, "right_joint"));
        separation = std::stod(Text(tag, "wheel_separation"));
        radius = std::stod(Text(tag, "wheel_radius"));
        commands = Text(tag, "topic");
      } else if (name == "gz::sim::systems::OdometryPublisher") {
        odometry = Text(tag, "odom_topic");
        frame = Text(tag, "odom_frame");
      }
    }
    if (!left || !right || odometry.empty()) throw std::runtime_error(model->GetName() + " cannot drive");
    for (const auto &wheel : {left, right}) wheel->SetParam("fmax", 0, kWheelTorque);
  }

  void Drive(double forward, double turn) {
    left->SetParam("vel", 0, (forward - turn * separation / 2) / radius);
    right->SetParam("vel", 0, (forward + turn * separation / 2) / radius);
  }
};

class Bridge : public SystemPlugin {
  void Load(int, char **) override {
    update = event::Events::ConnectWorldUpdateEnd([this] { Update(); });
  }

  void Start() {
    world = physics::get_world();
    // As fast as the bridge allows.
    world->Physics()->SetRealTimeUpdateRate(0);
    world->Physics()->GetContactManager()->SetNeverDropContacts(true);
    for (const auto &model : world->Models())
      if (model->GetSDF()->HasElement("plugin")) robots.emplace_back(model);
    const sockaddr_un address{AF_UNIX, "/mnt/gazebo.sock"};
    const int link = socket(AF_UNIX, SOCK_STREAM, 0);
    if (connect(link, reinterpret_cast<const sockaddr *>(&address), sizeof address) != 0)
      throw std::runtime_error("no bridge is listening");
    in = fdopen(link, "r");
    out = fdopen(dup(link), "w");
  }

  void Update() {
    if (!world) Start();
    ReportTouches();
    const double now = world->SimTime().Double();
    if (now + 1e-9 < next) return;
    next += kPeriod;
    for (const auto &robot : robots) {
      const auto pose = robot.model->WorldPose();
      fprintf(out, "odometry %s %s %f %f %f %f\n", robot.odometry.c_str(), robot.frame.c_str(),
              pose.Pos().X(), pose.Pos().Y(), pose.Rot().Yaw(), robot.model->RelativeLinearVel().X());
    }
    fputs("models", out);
    for (const auto &model : world->Models()) fprintf(out, " %s", NameOf(model).c_str());
    fprintf(out, "\nclock %f\n", now);
    fflush(out);
    while (Obey()) {}
  }

  void ReportTouches() {
    const auto manager = world->Physics()->GetContactManager();
    for (unsigned index = 0; index < manager->GetContactCount(); ++index) {
      const auto contact = manager->GetContact(index);
      const auto a = contact->collision1->GetModel(), b = contact->collision2->GetModel();
      if (a != b && a->GetName() != kFloor && b->GetName() != kFloor)
        fprintf(out, "touch %s %s\n", a->GetName().c_str(), b->GetName().c_str());
    }
  }

  // Carries out one line, and says whether more follow.
  bool Obey() {
    // Once the bridge has gone there is nothing to keep, and no server may be left behind.
    if (getline(&line, &capacity, in) < 0) _exit(0);
    std::istringstream words(line);
    std::string verb, rest;
    words >> verb;
    if (verb == "twist") {
      double forward = 0, turn = 0;
      words >> rest >> forward >> turn;
      for (auto &robot : robots)
        if (robot.commands == rest) robot.Drive(forward, turn);
    } else if (verb == "create") {
      std::getline(words >> std::ws, rest);
      world->InsertModelString(WithSerial(rest, ++inserted));
    } else if (verb == "remove") {
      words >> rest;
      for (const auto &model : world->Models())
        if (NameOf(model) == rest) world->RemoveModel(model->GetName());
    }
    return verb != "go";
  }

  event::ConnectionPtr update;
  physics::WorldPtr world;
  std::vector<Robot> robots;
  FILE *in = nullptr, *out = nullptr;
  char *line = nullptr;
  size_t capacity = 0;
  double next = kPeriod;
  int inserted = 0;
};
}  // namespace

GZ_REGISTER_SYSTEM_PLUGIN(Bridge)
