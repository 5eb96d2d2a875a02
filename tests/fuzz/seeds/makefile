parts = $(addprefix sub/,a.o) $(patsubst %.c,%.o,a.c) $(foreach n,a b,$(n).o)
m-$(CONFIG_NET) += $(filter-out b.o,$(parts:.c=.o)) \
	$(if $(CONFIG_RTC),a.o,b.o)
ifeq ($(CONFIG_SPI),y)
obj-$(subst m,y,$(CONFIG_I2C)) += m.o sub/
else ifdef CONFIG_SPI
obj-${CONFIG_SPI} := $(or $(x),a.o) $(and $(CONFIG_NET),a.o)
endif
define rule
endef
ccflags-y ?= -I $(src)/sub
include $(src)/sub/Makefile
if SPI || NET
config SYS_BOARD
