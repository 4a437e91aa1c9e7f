# What the program is made of. The top level links it, so that it lands at the top of the build folder.
cli11 = dependency('CLI11', include_type: 'system', required: false)
if not cli11.found()
  cpp.has_header('CLI/CLI.hpp', required: true)
endif

program_sources = files('solver.cpp', 'main.cpp', 'arguments.cpp', 'peer_flags.cpp')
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
endif
