project('consumer', 'cpp', default_options: ['cpp_std=c++20', 'warning_level=3', 'werror=true', 'debug=false'])

executable('consumer', 'main.cpp', 'disc.cpp', dependencies: dependency('ksmt', version: '>=0.1'))

ksmt = dependency('ksmt-compiled')
executable('policy', 'policy.cpp', dependencies: ksmt, cpp_pch: 'pch/ksmt_pch.hpp', build_by_default: false)
