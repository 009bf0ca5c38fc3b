version: 1
kind: mri
kspace: ../data/kspace.npy
lambda: 0
