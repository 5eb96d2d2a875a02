#include <linux/pci.h>
#define CARD(id) { PCI_DEVICE(PCI_VENDOR_ID_GULL, id) }
static const struct pci_device_id cards[] = { CARD(0x0001), CARD(0x0002), { } };
MODULE_DEVICE_TABLE(pci, cards);
