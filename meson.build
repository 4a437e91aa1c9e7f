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
library_names = ['flint', 'gmp']
if not cpp.has_header('flint/arb.h')
  library_names = [cpp.find_library('flint-arb', required: false).found() ? 'flint-arb' : 'arb'] + library_names
endif
libraries = {}
link_flags = []
foreach name : library_names
  libraries += {name: cpp.find_library(name)}
  link_flags += '-l' + name
endforeach

headers_dep = declare_dependency(
  include_directories: 'include',
  dependencies: [dependency('boost', include_type: 'system'), dependency('threads')],
)
ksmt_dep = headers_dep
foreach name : library_names
  ksmt_dep = declare_dependency(dependencies: [ksmt_dep, libraries[name]], version: meson.project_version())
endforeach
meson.override_dependency('ksmt', ksmt_dep)

if not meson.is_subproject()
  install_subdir('include/ksmt', install_dir: get_option('includedir'))
  import('pkgconfig').generate(
    name: 'ksmt',
    description: 'A header-only C++20 solver for non-linear real arithmetic',
    libraries: link_flags + ['-pthread'],
    subdirs: '.',
    install_dir: get_option('datadir') / 'pkgconfig',
  )
  subdir('tests')
endif
