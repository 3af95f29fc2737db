# Expects assets/textures/, assets/statue.obj and assets/level.obj beside this file.
cmake_minimum_required(VERSION 3.21)
project(assets NONE)

find_package(ptm REQUIRED)
ptm_add_textures(textures SOURCES assets/textures)
ptm_add_model(statue SOURCE assets/statue.obj OPTIONS --mdu 4k)
ptm_add_scene(level SOURCE assets/level.obj)
