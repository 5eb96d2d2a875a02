obj-$(CONFIG_LEAF_FS) += leaf.o
