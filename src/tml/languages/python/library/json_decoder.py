"""Scripts name `JSONDecodeError` through this module, and every module offers the exceptions."""
