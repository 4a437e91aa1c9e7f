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
header_only_dep = declare_dependency(dependencies: [headers_dep, libraries], version: meson.project_version())

# All shipped code, compiled once for any policies. A subproject builds it only for those who ask for it.
compile_once = get_option('compile_once')
compiled_flags = ['-DKSMT_COMPILED']
library_inlining = cpp.get_id() == 'gcc' ? ['-fno-inline-functions'] : []
# Merged, the units share their templates. Bodies that no header marks for inlining gain nothing by it, and cost time.
merged = get_option('merge_library') ? ['unity=on', 'unity_size=2'] : []
compiled_library = static_library(
  'ksmt',
  'include/ksmt/compiled/search.cpp',
  'include/ksmt/compiled/scripts.cpp',
  'include/ksmt/compiled/methods.cpp',
  'include/ksmt/compiled/certificates.cpp',
  'include/ksmt/compiled/graph.cpp',
  cpp_args: compiled_flags + cpp.get_supported_arguments('-fno-semantic-interposition', library_inlining),
  override_options: merged,
  dependencies: headers_dep,
  build_by_default: not meson.is_subproject(),
  install: not meson.is_subproject(),
)
compiled_dep = declare_dependency(
  compile_args: compiled_flags,
  link_with: compiled_library,
  dependencies: header_only_dep,
  version: meson.project_version(),
)
ksmt_dep = compile_once ? compiled_dep : header_only_dep
meson.override_dependency('ksmt', ksmt_dep)
meson.override_dependency('ksmt-compiled', compiled_dep)

with_program = get_option('program').disable_auto_if(meson.is_subproject()).allowed()
if with_program
  subdir('examples/cli')
  ksmt_program = executable(
    'ksmt',
    program_sources,
    link_args: program_link_flags,
    dependencies: [compiled_dep, cli11],
    override_options: get_option('merge_library') ? ['unity=on'] : [],
    install: true,
  )
  checker_program = executable(
    'ksmt-check',
    'examples/checker/main.cpp',
    link_args: program_link_flags,
    dependencies: compiled_dep,
    install: true,
  )
endif
if meson.is_subproject()
  subdir_done()
endif

install_subdir('include/ksmt', install_dir: get_option('includedir'))
foreach name, is_compiled : {'ksmt': compile_once, 'ksmt-compiled': true}
  import('pkgconfig').generate(
    name: name,
    description: 'A C++20 solver for non-linear arithmetic, ' + (is_compiled ? 'compiled' : 'as headers alone'),
    libraries: (is_compiled ? ['-L${libdir}', '-lksmt'] : []) + link_flags + ['-pthread'],
    extra_cflags: (is_compiled ? compiled_flags : []) + (compile_once ? ['-DKSMT_COMPILE_ONCE'] : []),
    install_dir: get_option('datadir') / 'pkgconfig',
  )
endforeach
subdir('.cmake')

doxygen = find_program('doxygen', required: false)
if doxygen.found()
  doxyfile = configure_file(
    input: 'docs/Doxyfile.in',
    output: 'Doxyfile',
    configuration: {
      'version': meson.project_version(),
      'output': meson.project_build_root(),
      'include': meson.project_source_root() / 'include',
      'docs': meson.project_source_root() / 'docs',
    },
  )
  run_target('reference', command: [doxygen, doxyfile])
else
  run_target('reference', command: ['sh', '-c', 'echo "install doxygen, then run: meson setup --reconfigure" >&2; exit 1'])
endif

# Examples and benchmarks list their programs here, each with the arguments on which a test runs it.
checked_programs = []
subdir('examples')
subdir('benchmarks')
subdir('tests')
