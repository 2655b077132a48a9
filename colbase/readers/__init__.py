"""Readers of tables and ground motions, as people save them."""
