unit_tests = [
  'calculus/state_test.cpp',
  'proof/audit_test.cpp',
  'policy/bounds_test.cpp',
  'policy/choices_test.cpp',
  'policy/pairs_test.cpp',
  'policy/linearise_test.cpp',
  'algebra/normaliser_test.cpp',
  'method/chain_test.cpp',
  'method/hard_test.cpp',
  'method/graph_test.cpp',
  'graph/bounds_test.cpp',
  'solver/theories_test.cpp',
  'solver/optimise_test.cpp',
  'smtlib/sorted_test.cpp',
  'method/interface_test.cpp',
  'policy/hooks_test.cpp',
  'method/coverings_test.cpp',
  'method/boxes_test.cpp',
  'function/function_test.cpp',
  'function/meaning_test.cpp',
  'number/float_interval_test.cpp',
  'method/descent_test.cpp',
  'model/model_test.cpp',
  'model/valuation_test.cpp',
  'number/multivariate_test.cpp',
  'number/roots_test.cpp',
  'number/resultant_test.cpp',
  'number/interval_test.cpp',
  'number/rational_test.cpp',
  'smtlib/parse_test.cpp',
  'smtlib/clients_test.cpp',
  'smtlib/values_test.cpp',
  'smtlib/recursion_test.cpp',
  'solver/finite_sorts_test.cpp',
  'smtlib/write_test.cpp',
  'smtlib/run_test.cpp',
  'solver/answers_test.cpp',
  'solver/environment_test.cpp',
  'solver/exactness_test.cpp',
  'solver/failures_test.cpp',
  'solver/limits_test.cpp',
  'solver/scheduler_test.cpp',
  'solver/scopes_test.cpp',
  'solver/threads_test.cpp',
  'term/print_test.cpp',
  'term/term_map_test.cpp',
  'term/term_test.cpp',
]

build_and_run = find_program('build_and_run.py')
build_root = meson.project_build_root()
python = find_program('python3', '/usr/bin/python3')
test_programs = []

catch2 = dependency('catch2', include_type: 'system', required: false)
if catch2.found()
  unit_sources = unit_tests
  precompiled = ['pch/precompiled.hpp']
  if get_option('merge_tests')
    unit_sources = []
    precompiled = []
    foreach half : [0, 1]
      part = []
      foreach i : range(half, unit_tests.length(), 2)
        part += unit_tests[i]
      endforeach
      unit_sources += custom_target(
        input: part,
        output: 'merged@0@.cpp'.format(half),
        command: [find_program('merge.py'), '@OUTPUT@', '@INPUT@'],
      )
    endforeach
  endif
  catch2_main = static_library(
    'catch2_main',
    'main.cpp',
    dependencies: catch2,
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  unit = executable(
    'unit',
    unit_sources,
    cpp_pch: precompiled,
    cpp_args: cpp.get_supported_arguments('-Wno-subobject-linkage'),
    link_with: catch2_main,
    dependencies: [compiled_dep, catch2],
    override_options: ['optimization=' + get_option('test_optimization')],
    build_by_default: false,
  )
  foreach file : unit_tests
    only_this_file = ['--filenames-as-tags', '[#@0@]'.format(fs.stem(file))]
    checked_programs += {'name': file.split('.')[0], 'suite': 'unit', 'program': unit, 'arguments': only_this_file}
  endforeach
else
  test('Catch2 is installed', find_program('false'))
endif

generate = executable(
  'generate',
  'generators/main.cpp',
  'generators/subject.cpp',
  dependencies: compiled_dep,
  override_options: ['optimization=' + get_option('test_optimization')],
  build_by_default: false,
)
checked_programs += {'name': 'generators', 'suite': 'generators', 'program': generate, 'arguments': []}

foreach entry : checked_programs
  path = entry['program'].full_path()
  test_programs += entry['program']
  test(
    entry['name'],
    build_and_run,
    args: [build_root, path, path, entry['arguments']],
    suite: entry['suite'],
    priority: entry['suite'] == 'generators' ? 1 : 0,  # the longest starts first
    timeout: 1800,
  )
  if entry['name'] == 'draw_run'
    picture_test = [python.full_path(), '-B', files('docs/picture_test.py'), path]
    test('picture', build_and_run, args: [build_root, path, picture_test], suite: 'docs', timeout: 1800)
  endif
endforeach

alias_target('test-programs', test_programs)
test('compile', build_and_run, args: [build_root, 'test-programs'], priority: 2, is_parallel: false, timeout: 0)

test('manual', python, args: ['-B', files('docs/docs_test.py')], suite: 'docs')
test('compare', python, args: ['-B', files('benchmarks/compare_test.py')], suite: 'benchmarks', timeout: 300)

if with_program
  test(
    'program',
    python,
    args: ['-B', files('smtlib/program_test.py')],
    env: {'KSMT': ksmt_program.full_path()},
    depends: ksmt_program,
    suite: 'program',
    timeout: 600,
  )
  test(
    'checker',
    python,
    args: ['-B', files('checker/certificates_test.py')],
    env: {'KSMT': ksmt_program.full_path(), 'KSMT_CHECK': checker_program.full_path()},
    depends: [ksmt_program, checker_program],
    suite: 'checker',
    timeout: 600,
  )
  test(
    'reading',
    python,
    args: ['-B', files('checker/reading_test.py')],
    env: {'KSMT': ksmt_program.full_path(), 'KSMT_CHECK': checker_program.full_path()},
    depends: [ksmt_program, checker_program],
    suite: 'checker',
    timeout: 600,
  )
  foreach client : ['Why3', 'PySmt']
    test(
      client.to_lower(),
      python,
      args: ['-B', files('clients/clients_test.py'), client],
      env: {'KSMT': ksmt_program.full_path()},
      depends: ksmt_program,
      suite: 'clients',
      timeout: 600,
    )
  endforeach
endif

# These build the library again and again, so they run only when asked for: --suite packaging.
add_test_setup('usual', exclude_suites: ['packaging'], is_default: true)
foreach group : ['Installation', 'Headers', 'Wrap', 'Hygiene', 'Openness', 'Portability', 'Misuse']
  test(
    group.to_lower(),
    python,
    args: ['-B', files('packaging/packaging_test.py'), group],
    env: {'CXX': ' '.join(cpp.cmd_array()), 'KSMT_LINK_FLAGS': ' '.join(link_flags)},
    suite: 'packaging',
    timeout: 1800,
  )
endforeach
