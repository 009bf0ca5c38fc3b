# proxfleet solve examples/restoration.yaml
# Restores a blurred, noisy Shepp-Logan head in which 30% of the pixels turned black or white.
kind: restoration
image: damaged-phantom.png
blur: gaussian:2
noise: mixed
