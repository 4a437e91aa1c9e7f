cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

find_package(ksmt 0.1 REQUIRED)
add_executable(consumer main.cpp disc.cpp)
target_link_libraries(consumer PRIVATE ksmt::ksmt)

add_executable(policy EXCLUDE_FROM_ALL policy.cpp)
target_link_libraries(policy PRIVATE ksmt::compiled)
target_precompile_headers(policy PRIVATE <ksmt/ksmt.hpp>)
