# The package for CMake finds the headers and the library by relative paths, so that an installed tree can be moved.
prefix = get_option('prefix')
if not fs.is_absolute(get_option('datadir'))
  prefix = '../..'
  foreach part : get_option('datadir').split('/')
    prefix = prefix / '..'
  endforeach
endif

foreach template : ['ksmtConfig.cmake.in', 'ksmtConfigVersion.cmake.in']
  configure_file(
    input: template,
    output: '@BASENAME@',
    format: 'cmake@',
    configuration: {
      'include_dir': prefix / get_option('includedir'),
      'library': prefix / get_option('libdir') / 'libksmt.a',
      'compile_once': compile_once ? '1' : '0',
      'libraries': ';'.join(library_names),
      'version': meson.project_version(),
      'major': meson.project_version().split('.')[0],
    },
    install_dir: get_option('datadir') / 'cmake' / 'ksmt',
  )
endforeach
