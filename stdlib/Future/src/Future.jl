# What older releases of Julia lacked, for packages that still ask for it here.
module Future

const copy! = Base.copy!

end
