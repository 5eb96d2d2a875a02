VERSION = 6
PATCHLEVEL = 12
export ARCH = toy
export SRCARCH = toy
export KERNELVERSION = 6.12
%config: ; @false
