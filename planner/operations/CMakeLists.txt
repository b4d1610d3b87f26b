foreach(folder height_map block slice mill)
  add_subdirectory(${folder})
endforeach()
