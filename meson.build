project(
  'ksmt',
  'cpp',
  version: '0.1.0',
  license: 'BSL-1.0',
  meson_version: '>=1.0.0',
  default_options: ['cpp_std=c++20', 'optimization=2', 'debug=false', 'warning_level=3'],
)

cpp = meson.get_compiler('cpp')
fs = import('fs')

# FLINT 3 holds Arb. Beside FLINT 2, Arb is a library of its own, which Debian calls flint-arb.
flint_names = ['flint']
if not cpp.has_header('flint/arb.h')
  flint_names = [cpp.find_library('flint-arb', required: false).found() ? 'flint-arb' : 'arb', 'flint']
endif
library_names = flint_names + ['gmp']
libraries = []
link_flags = []
foreach name : library_names
  libraries += cpp.find_library(name)
  link_flags += '-l' + name
endforeach

headers_dep = declare_dependency(
  include_directories: 'include',
  dependencies: [dependency('boost', include_type: 'system'), dependency('threads')],
)
ksmt_dep = declare_dependency(dependencies: [headers_dep, libraries], version: meson.project_version())
meson.override_dependency('ksmt', ksmt_dep)

with_program = get_option('program').disable_auto_if(meson.is_subproject()).allowed()
if with_program
  subdir('examples/cli')
  ksmt_program = executable(
    'ksmt',
    program_sources,
    link_with: program_solver,
    link_args: program_link_flags,
    dependencies: program_dependencies,
    install: true,
  )
endif
if meson.is_subproject()
  subdir_done()
endif

install_subdir('include/ksmt', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  name: 'ksmt',
  description: 'A header-only C++20 solver for non-linear real arithmetic',
  libraries: link_flags + ['-pthread'],
  install_dir: get_option('datadir') / 'pkgconfig',
)
subdir('.cmake')

# Examples, benchmarks and tests share one compiled default solver.
default_solver = static_library(
  'default_solver',
  'examples/compile_once/default_solver.cpp',
  dependencies: headers_dep,
  pic: false,
  build_by_default: false,
)
interface_dep = declare_dependency(link_with: default_solver, dependencies: ksmt_dep)
default_solver_dep = declare_dependency(
  compile_args: ['-include', meson.project_source_root() / 'examples/compile_once/default_solver.hpp'],
  dependencies: interface_dep,
)

# Examples and benchmarks list their programs here, each with the arguments on which a test runs it.
checked_programs = []
subdir('examples')
subdir('benchmarks')
subdir('tests')
