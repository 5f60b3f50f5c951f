# A rise in the markup that firms want. Of the shipped calibrations, only precautionary_extended has it.
shock:
  name: markup
  size: 1  # standard deviations, each of parameters.markup_sd
  quarters: 20
