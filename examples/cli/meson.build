# What the program is made of. The top level links it, so that it lands at the top of the build folder.
cli11 = dependency('CLI11', include_type: 'system', required: false)
if not cli11.found()
  cpp.has_header('CLI/CLI.hpp', required: true)
endif

program_solver = static_library('ksmt_solver', 'solver.cpp', dependencies: headers_dep, pic: false)
program_sources = [files('main.cpp', 'arguments.cpp')]
program_dependencies = [ksmt_dep, cli11]
program_link_flags = []

# Most scripts are solved in less time than the dynamic loader takes. Linker flags of the user's own turn this off.
quick_start = (
  get_option('quick_start')
  and host_machine.system() == 'linux'
  and not meson.is_cross_build()
  and get_option('b_sanitize') == 'none'
  and not get_option('b_lto')
  and get_option('cpp_link_args').length() == 0
)
if quick_start
  foreach flag : ['-static-libstdc++', '-static-libgcc']
    if cpp.links('#include <string>\nint main() { return std::stoi("0"); }', args: flag, name: flag)
      program_link_flags += flag
    endif
  endforeach
  flint_files = []
  can_stub = host_machine.cpu_family() == 'x86_64'
  foreach name : flint_names
    file = run_command(cpp.cmd_array(), '-print-file-name=lib@0@.so'.format(name), check: true).stdout().strip()
    can_stub = can_stub and fs.is_absolute(file)
    flint_files += file
  endforeach
  if can_stub and find_program('nm', required: false).found() and find_program('objdump', required: false).found()
    stubs = custom_target(
      input: program_solver,
      output: 'flint_stubs.s',
      command: [find_program('lazy_link.py'), '@OUTPUT@', '@INPUT@', flint_files],
    )
    program_sources += [files('lazy_link.cpp'), stubs]
    program_dependencies += dependency('dl')
  endif
endif
