"""Source languages. Each lowers its programs to core terms, behind `core.language.Language`."""
