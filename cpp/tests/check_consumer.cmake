# Builds and runs the project in consumer/, against the checkout or, if INSTALLED, against an installation.
function(run)
    execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE "${WORK}")
if(INSTALLED)
    run("${CMAKE_COMMAND}" --install "${CEVAL_BUILD}" --prefix "${WORK}/first place")
    # A package that remembers a path does not survive the move.
    file(RENAME "${WORK}/first place" "${WORK}/second place")
    set(options "-DCMAKE_PREFIX_PATH=${WORK}/second place")
else()
    # Sharing Cargo's folder saves building the library again.
    set(options "-DCEVAL_SOURCE=${CEVAL_SOURCE}" "-DCEVAL_LIBRARY=${CEVAL_LIBRARY}" "-DCEVAL_CARGO=${CEVAL_CARGO}"
        "-DCEVAL_CARGO_TARGET_DIR=${CEVAL_CARGO_TARGET_DIR}")
endif()
run("${CMAKE_COMMAND}" -S "${CMAKE_CURRENT_LIST_DIR}/consumer" -B "${WORK}/build" -G "${GENERATOR}" ${options})
run("${CMAKE_COMMAND}" --build "${WORK}/build" --parallel 2)
run("${WORK}/build/consumer")

if(INSTALLED)
    file(GET_RUNTIME_DEPENDENCIES EXECUTABLES "${WORK}/build/consumer" RESOLVED_DEPENDENCIES_VAR libraries)
    if(NOT libraries MATCHES "second place/[^;]*jeval")
        message(FATAL_ERROR "The consumer does not load the installed library, but ${libraries}")
    endif()
endif()
