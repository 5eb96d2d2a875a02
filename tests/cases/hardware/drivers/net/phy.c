int phy_probe;
