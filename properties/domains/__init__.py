"""What a claim assumes: instances or plain numbers, and the cases that meet them."""
