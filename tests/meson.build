unit_tests = [
  'model/model_test.cpp',
  'number/interval_test.cpp',
  'number/rational_test.cpp',
  'smtlib/parse_test.cpp',
  'term/print_test.cpp',
  'term/term_test.cpp',
]

build_and_run = find_program('build_and_run.py')
build_root = meson.project_build_root()
test_options = ['optimization=' + get_option('test_optimization')]
test_programs = []

catch2 = dependency('catch2', include_type: 'system', required: false)
if catch2.found()
  catch2_main = static_library(
    'catch2_main',
    'main.cpp',
    dependencies: catch2,
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  unit = executable(
    'unit',
    unit_tests,
    cpp_pch: 'pch/precompiled.hpp',
    link_with: catch2_main,
    dependencies: [ksmt_dep, catch2],
    override_options: test_options,
    build_by_default: false,
  )
  test_programs += unit
  foreach file : unit_tests
    test(
      fs.stem(file),
      build_and_run,
      args: [build_root, unit.full_path(), unit.full_path(), '--filenames-as-tags', '[#@0@]'.format(fs.stem(file))],
      suite: ['unit', fs.parent(file)],
      timeout: 1800,
    )
  endforeach
else
  test('Catch2 is installed', find_program('false'))
endif

alias_target('test-programs', test_programs)
test('compile', build_and_run, args: [build_root, 'test-programs'], priority: 1, is_parallel: false, timeout: 0)
