# Each example, with the arguments on which the tests run it. It passes by exiting with 0.
examples = {
}

foreach name, arguments : examples
  example = executable(
    name,
    name + '.cpp',
    dependencies: ksmt_dep,
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  checked_programs += {'name': name, 'suite': 'examples', 'program': example, 'arguments': arguments}
endforeach
