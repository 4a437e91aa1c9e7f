# Each benchmark, with the arguments of a short run that the tests make. It passes by exiting with 0.
benchmarks = {
}

foreach name, arguments : benchmarks
  program = executable(name, name + '.cpp', dependencies: default_solver_dep, build_by_default: false)
  checked_programs += {'name': name, 'suite': 'benchmarks', 'program': program, 'arguments': arguments}
endforeach
