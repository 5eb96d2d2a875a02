obj-$(CONFIG_DISK_ANY) += anydisk.o
obj-$(CONFIG_DISK_HERON) += heron.o
