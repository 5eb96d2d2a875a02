obj-$(CONFIG_NET) += net/
obj-y += disk/ clock/
