// Makes the names that the headers list in namespace CevalGlobal global, unless CEVAL_NO_GLOBAL_NAMES is defined.
// That list is closed: one more global name could clash with a name in a program that compiles today.
#pragma once

namespace CevalGlobal {}

// Unlike a global using-declaration, this clashes with another library's `Time` or `Log` only where that name is used.
#ifndef CEVAL_NO_GLOBAL_NAMES
using namespace CevalGlobal;
#endif
