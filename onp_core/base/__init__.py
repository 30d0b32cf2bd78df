"""What every layer uses: errors, settings, limits, words, files and control."""
