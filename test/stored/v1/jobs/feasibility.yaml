version: 1
kind: feasibility
constraints: [{ set: { type: ball, radius: 1 } }]
nearest: [3, 4]
