# Types of Julia's compiler and installer that packages name. Nothing here makes or takes one.

internal Core: CodeInfo, kwftype
internal Compiler: AbstractInterpreter, InstructionStream
internal BinaryPlatforms: AbstractPlatform, Platform

struct CodegenParams end
abstract type CodeInfo end
abstract type AbstractInterpreter end
abstract type InstructionStream end
abstract type AbstractPlatform end
abstract type Platform <: AbstractPlatform end

# Every call with keywords goes to one function.
kwftype(T::Type) = typeof(keyword_call)
