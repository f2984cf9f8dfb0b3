"""From a stock's runs to its answers, status, grade and advice."""
