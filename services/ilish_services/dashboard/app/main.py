"""The script that Streamlit runs. It is alone here because Streamlit puts its folder on the import path."""

from ilish_services.dashboard._site import show_site

show_site()
