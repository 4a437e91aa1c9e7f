# The package for CMake finds the headers by a relative path, so that an installed tree can be moved.
include_dir = get_option('prefix') / get_option('includedir')
if not fs.is_absolute(get_option('datadir')) and not fs.is_absolute(get_option('includedir'))
  include_dir = '../..'
  foreach part : get_option('datadir').split('/')
    include_dir = include_dir / '..'
  endforeach
  include_dir = include_dir / get_option('includedir')
endif

foreach template : ['ksmtConfig.cmake.in', 'ksmtConfigVersion.cmake.in']
  configure_file(
    input: template,
    output: '@BASENAME@',
    format: 'cmake@',
    configuration: {
      'include_dir': include_dir,
      'libraries': ';'.join(library_names),
      'version': meson.project_version(),
      'major': meson.project_version().split('.')[0],
    },
    install_dir: get_option('datadir') / 'cmake' / 'ksmt',
  )
endforeach
