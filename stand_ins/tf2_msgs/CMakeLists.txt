cmake_minimum_required(VERSION 3.21)
project(tf2_msgs)
set(DEPENDENCIES geometry_msgs)
include(../stand_in.cmake)
