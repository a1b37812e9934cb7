"""What `spack python` and extensions import. src/operations/script/session.ts answers them."""
