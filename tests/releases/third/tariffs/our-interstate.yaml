
extends: example-interstate
name: Our interstate rates
usage:
  local_switching: {rates: [{from: 2003-01-01, rate: "0.003"}]}
