# Bundles the page in the build folder, from the lock file's packages.
find_program(NPM npm REQUIRED)
set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(out ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB sources CONFIGURE_DEPENDS src/*)

add_custom_command(OUTPUT node_modules/.package-lock.json
  COMMAND ${CMAKE_COMMAND} -E copy ${here}/package.json ${here}/package-lock.json ${out}
  COMMAND ${NPM} ci --omit=dev --ignore-scripts --no-audit --no-fund --silent
  DEPENDS package.json package-lock.json)
add_custom_command(OUTPUT app.js app.css
  COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${out}/node_modules node_modules/.bin/esbuild ${here}/src/app.ts
          --bundle --minify --target=es2020 --outdir=${out} --log-level=warning
          --loader:.stl=binary
  DEPENDS ${sources} ${out}/node_modules/.package-lock.json ${PROJECT_SOURCE_DIR}/examples/statue.stl)
add_custom_target(sawplan_web DEPENDS app.js app.css)
