# What system this is. Switchyard runs on Linux alone.

export isinteractive

internal Sys: KERNEL, isunix, islinux, isapple, isbsd, iswindows, isfreebsd, isopenbsd, isnetbsd, isjsvm
internal Sys: isdragonfly, ARCH

const KERNEL = :Linux
const ARCH = __processor_name()::Symbol

isapple(kernel::Symbol = KERNEL) = kernel in (:Darwin, :Apple)
isfreebsd(kernel::Symbol = KERNEL) = kernel === :FreeBSD
isopenbsd(kernel::Symbol = KERNEL) = kernel === :OpenBSD
isnetbsd(kernel::Symbol = KERNEL) = kernel === :NetBSD
isdragonfly(kernel::Symbol = KERNEL) = kernel === :DragonFly
isjsvm(kernel::Symbol = KERNEL) = kernel === :Emscripten
islinux(kernel::Symbol = KERNEL) = kernel === :Linux
iswindows(kernel::Symbol = KERNEL) = kernel in (:NT, :Windows)
isbsd(kernel::Symbol = KERNEL) = isapple(kernel) || kernel in (:FreeBSD, :OpenBSD, :NetBSD, :DragonFly)
isunix(kernel::Symbol = KERNEL) = islinux(kernel) || isbsd(kernel) || isjsvm(kernel) ||
    !iswindows(kernel) && throw(ArgumentError("unknown operating system \"$kernel\""))

# Libraries ask this before they prompt for input, which no host's program should.
isinteractive() = false
