#include <linux/pci.h>
static const struct pci_device_id ids[] = { { PCI_DEVICE(0xfe02, 0x0010) }, { } };
MODULE_DEVICE_TABLE(pci, ids);
