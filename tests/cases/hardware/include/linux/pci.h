#define PCI_VENDOR_ID_GULL 0xfe01
#define ANY (~0)
#define PCI_DEVICE(v, d) .vendor = v, .device = d, .subvendor = ANY, .subdevice = ANY
