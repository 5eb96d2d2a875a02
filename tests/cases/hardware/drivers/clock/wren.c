static const struct of_device_id ids[] = { { .compatible = "wren,w1-clock" }, { } };
MODULE_DEVICE_TABLE(of, ids);
