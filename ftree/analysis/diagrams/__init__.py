"""What each diagram shows. The exporters decide how it looks."""
