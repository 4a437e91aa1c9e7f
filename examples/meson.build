# Each example, with the arguments on which the tests run it. It passes by exiting with 0.
examples = {
  'first': [],
  'by_hand': [],
  'variable_choice': [],
  'value_selection': [],
  'linearisation': [],
  'calculus_alone': [],
  'method_that_finds': [],
  'method_that_refutes': [],
  'erf': [],
  'scripts': [],
  'certificates': [],
  'theories': [],
  'worst_error': [],
  'model_checking': [],
  'lyapunov': [],
  'robustness': [],
  'network': [meson.current_source_dir() / 'network.txt', '0.1'],
  'draw_run': [],
}

foreach name, arguments : examples
  example = executable(
    name,
    name + '.cpp',
    dependencies: compiled_dep,
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  checked_programs += {'name': name, 'suite': 'examples', 'program': example, 'arguments': arguments}
endforeach

example = executable('compile-once', 'compile_once/main.cpp', dependencies: compiled_dep, build_by_default: false)
checked_programs += {'name': 'compile_once', 'suite': 'examples', 'program': example, 'arguments': []}
