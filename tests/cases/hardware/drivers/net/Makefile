obj-$(CONFIG_SWIFT_NET) += swift/
obj-$(CONFIG_PHY_CORE) += phy.o
