"""From the imperative form to core terms: jumps become tests, and assignment becomes binding."""
