obj-$(CONFIG_CLOCK_WREN) += wren.o
