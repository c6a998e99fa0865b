# Asking about, making, copying, moving and removing files and folders.

export stat, lstat, ispath, isfile, isdir, islink, isfifo, issocket, ischardev, isblockdev, filesize
export filemode, mtime, ctime, uperm, gperm, operm, samefile, realpath, readlink, readdir, walkdir, pwd, cd
export mkdir, mkpath, rm, cp, mv, touch, chmod, symlink, hardlink, tempdir, tempname, mktemp, mktempdir

struct StatStruct
    desc::String
    device::UInt
    inode::UInt
    mode::UInt
    nlink::Int
    uid::UInt
    gid::UInt
    rdev::UInt
    size::Int
    blksize::Int
    blocks::Int
    mtime::Float64
    ctime::Float64
end

function path_status(path::String, follows_links::Bool)
    outcome = __path_status(path, follows_links)
    is_absent = outcome === ENOENT || outcome === ENOTDIR
    fields = is_absent ? ntuple(Returns(0), 12) : succeeded(outcome, "stat", path)
    return StatStruct(path, map(field -> field isa Int && field < 0 ? field % UInt : field, fields)...)
end

stat(status::StatStruct) = status
stat(parts::AbstractString...) = path_status(joinpath(parts...), true)
lstat(status::StatStruct) = status
lstat(parts::AbstractString...) = path_status(joinpath(parts...), false)
filesize(path...) = stat(path...).size
filemode(path...) = stat(path...).mode
mtime(path...) = stat(path...).mtime
ctime(path...) = stat(path...).ctime
uperm(path...) = UInt8(filemode(path...) >> 6 & 7)
gperm(path...) = UInt8(filemode(path...) >> 3 & 7)
operm(path...) = UInt8(filemode(path...) & 7)

file_kind(status::StatStruct) = status.mode >> 12
ispath(path...) = file_kind(stat(path...)) != 0
isfifo(path...) = file_kind(stat(path...)) == 1
ischardev(path...) = file_kind(stat(path...)) == 2
isdir(path...) = file_kind(stat(path...)) == 4
isblockdev(path...) = file_kind(stat(path...)) == 6
isfile(path...) = file_kind(stat(path...)) == 8
islink(path...) = file_kind(lstat(path...)) == 10
issocket(path...) = file_kind(stat(path...)) == 12

function samefile(left, right)
    a, b = stat(left), stat(right)
    return ispath(a) && ispath(b) && a.device == b.device && a.inode == b.inode
end

realpath(path::AbstractString) = succeeded(__real_path(String(path)), "realpath", String(path))::String
readlink(path::AbstractString) = succeeded(__link_target(String(path)), "readlink", String(path))::String

# Folders

pwd() = succeeded(__working_folder(), "pwd")::String
cd(path::AbstractString = homedir()) = succeeded(__change_folder(String(path)), "cd", String(path))

function cd(f::Function, path::AbstractString = homedir())
    earlier = pwd()
    cd(path)
    try
        return f()
    finally
        cd(earlier)
    end
end

readdir(; join::Bool = false, sort::Bool = true) = readdir(join ? pwd() : "."; join, sort)

function readdir(path::AbstractString; join::Bool = false, sort::Bool = true)
    found = terminated_texts(succeeded(__list_folder(String(path)), "readdir", String(path))::String)
    sort && sort!(found)
    return join ? String[joinpath(path, name) for name in found] : found
end

function walkdir(root; topdown::Bool = true, follow_symlinks::Bool = false, onerror = throw)
    function visit(channel, folder)
        entries = try
            readdir(folder)
        catch problem
            problem isa IOError || rethrow()
            return onerror(problem)
        end
        is_folder(name) = isdir(path_status(joinpath(folder, name), follow_symlinks))
        listing = (String(folder), filter(is_folder, entries), filter(!is_folder, entries))
        topdown && put!(channel, listing)
        foreach(name -> visit(channel, joinpath(folder, name)), listing[2])
        topdown || put!(channel, listing)
    end
    return Channel{Tuple{String,Vector{String},Vector{String}}}(channel -> visit(channel, root))
end

mkdir(path::AbstractString; mode::Integer = 0o777) =
    (succeeded(__make_folder(String(path), Int(mode)), "mkdir", String(path)); path)

function mkpath(path::AbstractString; mode::Integer = 0o777)
    isdirpath(path) && (path = dirname(path))
    (isempty(path) || isdir(path)) && return path
    mkpath(dirname(path); mode)
    outcome = __make_folder(String(path), Int(mode))
    isdir(path) || succeeded(outcome, "mkdir", String(path))
    return path
end

# Changes

function rm(path::AbstractString; force::Bool = false, recursive::Bool = false)
    recursive && isdir(lstat(path)) && foreach(entry -> rm(entry; force, recursive), readdir(path; join = true))
    outcome = __remove_path(String(path))
    force && outcome === ENOENT || succeeded(outcome, "rm", String(path))
    return nothing
end

function clear_destination(from, to, force::Bool, deed::String)
    ispath(lstat(from)) || succeeded(ENOENT, "stat", String(from))
    startswith(resolved_entry(to), joinpath(resolved_entry(from), "")) &&
        throw(ArgumentError("'$to' is inside '$from'"))
    ispath(lstat(to)) || return nothing
    force || throw(ArgumentError("'$to' exists. `force=true` is required to remove '$to' before $deed."))
    (samefile(from, to) || startswith(resolved_entry(from), joinpath(resolved_entry(to), ""))) &&
        throw(ArgumentError("removing '$to' before $deed would remove '$from'"))
    return rm(to; recursive = true)
end

# Where an entry of a folder is, with the links on the way to it followed.
function resolved_entry(path)
    folder, name = splitdir(rstrip(abspath(path), '/'))
    return isdir(folder) ? joinpath(realpath(folder), name) : abspath(path)
end

function cp(from::AbstractString, to::AbstractString; force::Bool = false, follow_symlinks::Bool = false)
    clear_destination(from, to, force, "copying")
    if !follow_symlinks && islink(from)
        symlink(readlink(from), to)
    elseif isdir(from)
        mkdir(to)
        foreach(name -> cp(joinpath(from, name), joinpath(to, name); follow_symlinks), readdir(from))
    else
        open(from) do source
            open(to, "w") do target
                chmod(to, filemode(from) & 0o777)
                while !eof(source)
                    write(target, read_text(source, 1 << 16, NO_DELIMITER))
                end
            end
        end
    end
    return to
end

function mv(from::AbstractString, to::AbstractString; force::Bool = false)
    clear_destination(from, to, force, "moving")
    outcome = __rename_path(String(from), String(to))
    outcome === EXDEV ? (cp(from, to); rm(from; recursive = true)) : succeeded(outcome, "mv", String(from), String(to))
    return to
end

function touch(path::AbstractString)
    ispath(path) || close(open(path, "a"))
    succeeded(__touch_path(String(path)), "touch", String(path))
    return path
end

function chmod(path::AbstractString, mode::Integer; recursive::Bool = false)
    succeeded(__change_mode(String(path), Int(mode)), "chmod", String(path))
    recursive && isdir(path) &&
        foreach(entry -> islink(entry) || chmod(entry, mode; recursive), readdir(path; join = true))
    return path
end

symlink(target::AbstractString, link::AbstractString; dir_target = nothing) =
    succeeded(__make_soft_link(String(target), String(link)), "symlink", String(target), String(link))
hardlink(target::AbstractString, link::AbstractString) =
    succeeded(__make_hard_link(String(target), String(link)), "hardlink", String(target), String(link))

# Temporary files. With `cleanup`, each is removed when the engine closes.

tempdir() = (folder = __temporary_folder()::String; folder == "/" ? folder : String(rstrip(folder, '/')))

function make_temporary(parent, prefix, is_folder::Bool, cleanup::Bool)
    path = succeeded(__make_temporary(joinpath(parent, prefix * "XXXXXX"), is_folder), "mktemp", String(parent))::String
    cleanup && __remove_at_close(abspath(path))
    return path
end

tempname(parent::AbstractString = tempdir(); cleanup::Bool = true) =
    (path = make_temporary(parent, "jl_", false, cleanup); rm(path); path)
mktemp(parent::AbstractString = tempdir(); cleanup::Bool = true) =
    (path = make_temporary(parent, "jl_", false, cleanup); (path, open(path, "r+")))
mktempdir(parent::AbstractString = tempdir(); prefix::AbstractString = "jl_", cleanup::Bool = true) =
    make_temporary(parent, prefix, true, cleanup)

function mktemp(f::Function, parent::AbstractString = tempdir())
    path, io = mktemp(parent; cleanup = false)
    try
        return f(path, io)
    finally
        close(io)
        rm(path; force = true)
    end
end

function mktempdir(f::Function, parent::AbstractString = tempdir(); prefix::AbstractString = "jl_")
    path = mktempdir(parent; prefix, cleanup = false)
    try
        return f(path)
    finally
        rm(path; force = true, recursive = true)
    end
end
