# Running other files. The runtime binds `include` in each module to an Includer for that module.

struct Includer <: Function
    target::Module
end

(f::Includer)(path::AbstractString) = __include(f.target, String(path))
(f::Includer)(target::Module, path::AbstractString) = __include(target, String(path))
(f::Includer)(mapping::Function, path::AbstractString) = __include(f.target, String(path), mapping)
(f::Includer)(mapping::Function, target::Module, path::AbstractString) =
    __include(target, String(path), mapping)
