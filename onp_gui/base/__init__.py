"""What every part of the window uses: values, tasks, preferences, colours and wording."""
