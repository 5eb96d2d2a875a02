#include <linux/pci.h>
static const struct pci_device_id ids[] = { { ANY, ANY, ANY, ANY, 0x010600, 0xffff00 }, { } };
MODULE_DEVICE_TABLE(pci, ids);
