"""A stand-in for Nav2's controller server, which does what Nav2 1.3 was seen to do, its faults included.

It drives a simulated robot, and takes its time from that robot's odometry. Obstacles come on ../obstacles.
"""

import cmath
import contextlib
import itertools
import os
import time

import rclpy
from geometry_msgs.msg import PoseArray, Twist
from harness import LATCHED
from nav2_msgs.action import FollowPath
from nav2_msgs.msg import SpeedLimit
from nav_msgs.msg import Odometry, Path
from planner import seconds
from rclpy.action import ActionServer, CancelResponse
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.task import Future
from tf2_msgs.msg import TFMessage

Error = FollowPath.Result
SPEED, LOOKAHEAD, TOLERANCE, STOPPING_DISTANCE = 0.5, 0.6, 0.25, 0.7


def point(position):
    return complex(position.x, position.y)


def facing(rotation):
    return complex(rotation.w, rotation.z) ** 2


class StandIn(Node):
    def __init__(self):
        super().__init__("controller_server")
        self.declare_parameter("FollowPath.desired_linear_vel", SPEED)
        self.speed, self.now, self.obstacles = SPEED, 0.0, []
        self.origin = self.goal = self.anchor = None
        self.path, self.answers, self.last_result = [], {}, 0.0
        self.wheels = self.create_publisher(Twist, "cmd_vel", 1)
        self.create_publisher(Path, "plan", 1)
        self.create_subscription(TFMessage, "tf", self.take_transforms, 1)
        self.create_subscription(Odometry, "odom", self.control, 1)
        self.create_subscription(SpeedLimit, "speed_limit", self.take_limit, 10)
        obstacles = f"{self.get_namespace().rpartition('/')[0]}/obstacles"
        self.create_subscription(PoseArray, obstacles, self.take_obstacles, LATCHED)
        self.server = ActionServer(
            self, FollowPath, "follow_path", self.execute, cancel_callback=lambda _: CancelResponse.ACCEPT
        )

    def take_transforms(self, message):
        self.origin = next((it for it in message.transforms if it.child_frame_id == "odom"), self.origin)

    def take_obstacles(self, message):
        self.obstacles = [point(pose.position) for pose in message.poses]

    def take_limit(self, limit):
        """It outlives the goal, and can raise the speed."""
        self.speed = (SPEED * limit.speed_limit / 100 if limit.percentage else limit.speed_limit) or SPEED

    async def execute(self, goal):
        answer = self.answers[bytes(goal.goal_id.uuid)] = Future(executor=self.executor)
        # The real one forgets only a few of the goals that come straight after a result.
        if time.monotonic() - self.last_result > 0.02:
            self.begin(goal)
        await answer
        return answer.result()

    def begin(self, goal):
        if self.goal:
            self.end("abort")
        else:
            self.anchor = None
        self.goal, self.path = goal, [point(it.pose.position) for it in goal.request.path.poses]
        self.spacing = max((abs(b - a) for a, b in itertools.pairwise(self.path)), default=0)
        if self.spacing >= 1.5:
            os.abort()

    def end(self, how, code=0):
        goal, self.goal = self.goal, None
        getattr(goal, how)()
        self.answers.pop(bytes(goal.goal_id.uuid)).set_result(FollowPath.Result(error_code=code))
        if code or how != "abort":
            self.last_result = time.monotonic()

    def control(self, odometry):
        """It also commands while idle, unlike Nav2, so that the simulator's clock waits for it."""
        self.now = seconds(odometry.header.stamp)
        self.wheels.publish((self.goal and self.follow(odometry.pose.pose)) or Twist())

    def follow(self, pose):
        if self.goal.is_cancel_requested:
            return self.end("canceled")
        if not self.path:
            return self.end("abort", Error.INVALID_PATH)
        if self.lacks_transform(self.goal.request.path):
            return self.end("abort", Error.TF_ERROR)
        turn = facing(self.origin.transform.rotation)
        here = point(self.origin.transform.translation) + turn * point(pose.position)
        if min(abs(it - here) for it in self.path[:30]) > 1.5:
            return self.end("abort", Error.INVALID_PATH)
        if abs(self.path[-1] - here) < TOLERANCE:
            return self.end("succeed")
        if not self.anchor or abs(here - self.anchor[0]) > 0.5:
            self.anchor = (here, self.now)
        if self.now - self.anchor[1] > 10:
            return self.end("abort", Error.FAILED_TO_MAKE_PROGRESS)
        while len(self.path) > 1 and abs(self.path[0] - here) < LOOKAHEAD:
            del self.path[0]
        aim = self.path[0] - here
        ahead = [it - here for it in self.obstacles if abs(cmath.phase((it - here) / aim)) < 1]
        if any(abs(it) < STOPPING_DISTANCE for it in ahead):
            return self.end("abort", Error.PATIENCE_EXCEEDED)
        self.goal.publish_feedback(
            FollowPath.Feedback(distance_to_goal=abs(self.path[-1] - point(pose.position)))
        )
        twist, angle = Twist(), cmath.phase(aim / turn / facing(pose.orientation))
        if self.spacing < 0.8:
            twist.linear.x, twist.angular.z = self.speed * (abs(angle) < 0.8), max(-1.8, min(1.8, 2 * angle))
        return twist

    def lacks_transform(self, path):
        return (
            not self.origin
            or self.now - seconds(self.origin.header.stamp) > 5
            or path.header.frame_id != self.origin.header.frame_id
            or any(seconds(it.header.stamp) > self.now for it in path.poses)
        )


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(StandIn())
