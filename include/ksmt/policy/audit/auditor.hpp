// The auditor, under the path that programs know it by.
#pragma once

#include "ksmt/proof/audit/auditor.hpp"
