# Each folder is a layer of its own: an operation, or something that operations share.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
sawplan_layer(operations SOURCES table.c USES interface)
