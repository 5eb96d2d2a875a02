obj-$(CONFIG_SWIFT_NET) += gull-eth.o
gull-eth-y := main.o rings.o
