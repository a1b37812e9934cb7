repo:
  namespace: core
