cmake_minimum_required(VERSION 3.21)
project(rmf_building_map_msgs)
include(../stand_in.cmake)
