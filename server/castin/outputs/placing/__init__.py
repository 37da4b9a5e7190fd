"""What comes of placing besides the model: drawings, a schedule and a bill of quantities."""
