# Only its presence counts.
