"""This package tells people what needs attention after a run, by mail, chat or webhook."""
