# Each benchmark, with the arguments of a short run that the tests make. It passes by exiting with 0.
benchmarks = {
  'paper': [],
  'policies': ['1', meson.project_source_root() / 'examples/cli/worked_example.smt2'],
  'functions': ['10', meson.project_source_root() / 'examples/cli/worked_example.smt2'],
  'large_terms': ['10'],
  'host': ['all', '100'],
}

z3 = dependency('z3', include_type: 'system', required: false)
if z3.found()
  benchmarks += {'small_query': ['5']}
endif

foreach name, arguments : benchmarks
  peers = name == 'small_query' ? [z3] : []
  program = executable(name, name + '.cpp', dependencies: [compiled_dep, peers], build_by_default: false)
  checked_programs += {'name': name, 'suite': 'benchmarks', 'program': program, 'arguments': arguments}
endforeach
