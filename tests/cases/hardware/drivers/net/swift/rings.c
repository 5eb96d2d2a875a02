int ring_size;
