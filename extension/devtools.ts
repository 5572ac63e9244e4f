void chrome.devtools.panels.create('Storeguard', '/icons/32.png', '/panel.html')
